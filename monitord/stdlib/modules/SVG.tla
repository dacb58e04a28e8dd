---- MODULE SVG ----
\* Pictures as records, so that a model which draws its states loads.
LOCAL INSTANCE Integers
LOCAL INSTANCE SequencesExt
LOCAL INSTANCE IOUtils

SVGElem(tag, attributes, inside, text) ==
    [name |-> tag, attrs |-> attributes, children |-> inside, innerText |-> text]

LOCAL Shape(tag, numbers, attributes, text) ==
    SVGElem(tag, [key \in DOMAIN numbers |-> ToString(numbers[key])] @@ attributes, <<>>, text)

Line(left, top, right, bottom, attributes) ==
    Shape("line", [x1 |-> left, y1 |-> top, x2 |-> right, y2 |-> bottom], attributes, "")
Circle(across, down, radius, attributes) ==
    Shape("circle", [cx |-> across, cy |-> down, r |-> radius], attributes, "")
Text(left, top, text, attributes) == Shape("text", [x |-> left, y |-> top], attributes, text)

LOCAL Box(left, top, wide, high) == [x |-> left, y |-> top, width |-> wide, height |-> high]

Rect(left, top, wide, high, attributes) == Shape("rect", Box(left, top, wide, high), attributes, "")
Image(left, top, wide, high, link, attributes) ==
    Shape("image", Box(left, top, wide, high), "xlink:href" :> link @@ attributes, "")
Group(inside, attributes) == SVGElem("g", attributes, inside, "")
Svg(inside, attributes) == SVGElem("svg", attributes, inside, "")

SVGDoc(inside, left, top, wide, high, attributes) ==
    LET view == FoldLeft(LAMBDA text, number : text \o " " \o ToString(number),
                         ToString(left), <<top, wide, high>>)
    IN Svg(<<inside>>, [xmlns |-> "http://www.w3.org/2000/svg", viewBox |-> view]
                       @@ "xmlns:xlink" :> "http://www.w3.org/1999/xlink" @@ attributes)

RECURSIVE SVGElemToString(_)
SVGElemToString(element) ==
    LET Attribute(key, text) == text \o " " \o key \o "='" \o element.attrs[key] \o "'"
        open == FoldSet(Attribute, "<" \o element.name, DOMAIN element.attrs) \o ">"
    IN FoldLeft(LAMBDA text, child : text \o SVGElemToString(child), open, element.children)
       \o element.innerText \o "</" \o element.name \o ">"

PointOnLine(start, end, parts) ==
    [axis \in {"x", "y"} |-> start[axis] + ((end[axis] - start[axis]) \div parts)]

SVGSerialize(picture, prefix, frame) == Serialize(picture, prefix, frame)
====
