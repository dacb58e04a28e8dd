// The JSON of docs/http-api.md and docs/verdicts.md, and what the page's modules pass around.

/** An integer that a double cannot hold is a bigint. */
type Integer = number | bigint;
type Value = null | boolean | Integer | string | Value[] | { [key: string]: Value };
type Bindings = Record<string, Value>;
/** Of a node, a thread or an instance. The default one has none. */
type Name = string | Integer | null | undefined;
type Duration = { time?: Integer; steps?: Integer };

interface Reason {
  expression: string;
  file?: string;
  line?: number;
  column?: number;
  end_line?: number;
  end_column?: number;
  excerpt?: { line: number; text: string };
  values?: Bindings;
  differences?: { path: string; expected: Value; reported: Value }[];
}

interface DiffPart {
  variable: string;
  path: string;
  before?: Value;
  after?: Value;
  removed?: Value[];
  added?: Value[];
  more?: boolean;
}

interface Step {
  action?: string;
  args?: Value[];
  stutter?: boolean;
  node?: Name;
  thread?: Name;
  time?: Integer | null;
  acquire?: Integer;
  release?: Integer;
  file?: string;
  line?: number;
  at?: string;
  inferred?: boolean;
  unknown?: boolean;
  as_reported?: boolean;
  placed?: boolean;
  changes?: Bindings;
  diff?: DiffPart[];
  reason?: Reason;
}

interface Point {
  step: Integer;
  time?: Integer;
  action?: string;
}

interface Finding {
  id: number;
  kind: string;
  severity: "violation" | "warning";
  status: "open" | "resolved" | "retracted";
  name: string;
  message: string;
  count: number;
  instance: Name;
  node: Name;
  thread?: Name;
  time: Integer | null;
  last_time?: Integer;
  stored_at?: Integer;
  run?: number;
  file?: string;
  line?: number;
  at?: string;
  follows?: number;
  excused_by?: string;
  acknowledged?: { at: Integer; note?: string };
  changes?: { at: Integer; status: string; excused_by: string | null }[];
  section?: Step;
  steps?: Step[];
  overlapping?: Step[];
  needs?: Step;
  other?: Step;
  state?: Bindings;
  reason?: Reason;
  guard?: Value;
  enabled?: string[] | boolean;
  formula?: string;
  awaited?: string;
  bindings?: Bindings;
  horizon?: Duration;
  waited?: Duration;
  raised?: Point;
  overdue?: Point;
  resolved?: Point;
  last_progress?: Point;
  resolved_after?: Integer;
  [other: string]: unknown;
}

interface Totals {
  verdict: "conforms" | "violation" | "inconclusive";
  sections: number;
  unchecked: number;
  inferred: number;
  lost: number;
  instances: number;
  nodes: number;
}

interface Sample {
  time: Integer;
  sections: number;
  inferred: number;
}

interface Status extends Totals {
  model: string;
  since: Integer;
  now: Integer;
  run: number | null;
  cluster: boolean;
  trouble: string | null;
  open: { violations: number; warnings: number; inconclusive: number };
  lag: Integer | null;
  samples: Sample[];
}

interface NodeFigures {
  name: Name;
  status: string;
  lag: Integer | null;
  quiet_for: Integer;
  gaps: number;
}

interface Coverage {
  coverage: Record<string, number>;
  actions: { name: string; environment: boolean }[];
}

interface Wait {
  instance: Name;
  bindings: Bindings;
  age: Integer;
  overdue: boolean;
  finding?: number;
  excused_by?: string;
}

interface Obligation {
  name: string;
  kind: string;
  formula: string;
  monitored: boolean;
  reason?: string;
  horizon: Duration;
  assuming: string[];
  pending: number;
  overdue: number;
  ever_overdue: number;
  met: number;
  total: Integer;
  longest: Integer;
  waits?: Wait[];
}

interface Guard {
  instance: Name;
  name: Value;
  status: string;
  node?: Name;
  since?: Integer;
  last_used?: Integer;
}

interface Instance {
  name: Name;
  resting: boolean;
  unchecked: number;
}

interface InstanceState extends Instance {
  state: Bindings | null;
  candidates: number;
  doubts: string[];
}

/** What `check --html` writes into the page. */
interface CheckReport {
  model: string;
  actions: Coverage["actions"];
  summary: Totals & {
    coverage: Coverage["coverage"];
    obligations: Obligation[];
    findings: Finding[];
  };
}

/** #/VIEW/ID?QUERY */
interface Route {
  view: string;
  id: string;
  query: URLSearchParams;
}

type Query = string | URLSearchParams | Record<string, string>;
/** The caller names the type of the answer. */
type Getter = (path: string, query?: Query) => Promise<any>;

interface Scene {
  route: Route;
  status: Status;
  /** The daemon has just answered, so what is shown is the present. */
  live: boolean;
  get: Getter;
}

/** A section, or an inferred step, in the picture of a finding. */
interface Actor {
  step: Step;
  role: "placed" | "culprit" | "needed" | "unplaced" | "other";
  /** Its index in the finding's steps, if it is one of them. */
  index?: number;
  /** The order is drawn through it. */
  onPath: boolean;
}

type Child = Node | string | null | undefined | false | Child[];
type Attributes = Record<string, string | number | boolean | undefined | ((event: any) => void)>;
