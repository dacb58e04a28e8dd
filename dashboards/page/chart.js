// Sections a second, over the daemon's last minutes.
import { h, svg } from "./dom.js";
import { formatRoughly, nanosBetween } from "./format.js";

/** The chart takes the shortest span that holds every sample. */
const CHART_SPANS = [
  { seconds: 30, labels: ["30 s ago", "20 s", "10 s", "now"] },
  { seconds: 90, labels: ["90 s ago", "60 s", "30 s", "now"] },
  { seconds: 180, labels: ["3 min ago", "2 min", "1 min", "now"] },
];
const LONGEST_SPAN = CHART_SPANS[CHART_SPANS.length - 1];

/**
 * The rate up to each sample but the first, and how many seconds ago that was.
 * @param {Sample[]} samples
 */
export function ratesOf(samples) {
  return samples
    .slice(1)
    .map((sample, index) => {
      const seconds = nanosBetween(samples[index].time, sample.time) / 1e9;
      return {
        age: nanosBetween(sample.time, samples[samples.length - 1].time) / 1e9,
        sections: (sample.sections - samples[index].sections) / seconds,
        inferred: Math.max(sample.inferred - samples[index].inferred, 0) / seconds,
      };
    })
    .filter(({ age }) => age <= LONGEST_SPAN.seconds);
}

/**
 * The next of 1, 2, 4, 6, 8 or 10 times a power of ten.
 * @param {number} peak
 */
function roundUp(peak) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(peak, 1)));
  return unit * ([1, 2, 4, 6, 8].find((factor) => factor * unit >= peak) ?? 10);
}

/** @param {ReturnType<typeof ratesOf>} rates */
export function rateChart(rates) {
  const { seconds, labels } =
    CHART_SPANS.find((span) => rates.every(({ age }) => age <= span.seconds)) ?? LONGEST_SPAN;
  const top = roundUp(
    Math.max(...rates.flatMap(({ sections, inferred }) => [sections, inferred]), 2),
  );
  const line = (/** @type {"sections" | "inferred"} */ series) =>
    rates
      .map(
        (rate) =>
          `${(seconds - rate.age).toFixed(1)} ${(100 - (100 * rate[series]) / top).toFixed(1)}`,
      )
      .join("L");
  return h(
    "div.chart",
    h(
      "div.levels",
      [top, top / 2, 0].map((level) => h("span", formatRoughly(level))),
    ),
    svg(
      "svg",
      {
        viewBox: `0 0 ${seconds} 100`,
        preserveAspectRatio: "none",
        role: "img",
        "aria-label": `Sections a second over the last ${seconds} seconds`,
      },
      svg("path.rule", { d: [0, 50, 100].map((y) => `M0 ${y}H${seconds}`).join("") }),
      rates.length > 0 && [
        svg("path.area", { d: `M${line("sections")}V100H${seconds - rates[0].age}z` }),
        svg("path.series.inferred", { d: `M${line("inferred")}` }),
        svg("path.series", { d: `M${line("sections")}` }),
      ],
    ),
    h(
      "div.times",
      labels.map((label) => h("span", label)),
    ),
  );
}
