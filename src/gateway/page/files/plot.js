import { fill, number } from "./dom.js";

const height = 150;
const top = 22;
const axis = 118;
const margin = 12;

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return fill(node, ...children);
}

/** A stem for each variant along the gene or range, as high as its carriers. A thick part is what they may be. */
export function plotAlong({ chrom, first, last }, rows, width) {
  const highest = Math.max(1, ...rows.map((row) => row.carriers?.interval?.most ?? row.carriers?.most ?? 0));
  const share = (pos) => (last === first ? 0.5 : Math.min(Math.max((pos - first) / (last - first), 0), 1));
  const xOf = (pos) => margin + (width - 2 * margin) * share(pos);
  const yOf = (carriers) => axis - ((axis - top) * carriers) / highest;
  const stemOf = ({ variant, pos, carriers }) => {
    const { least, most } = carriers?.interval ?? carriers ?? { least: 0, most: 0 };
    const x = xOf(pos);
    return shape(
      "g",
      { class: carriers?.least > 0 ? "certain" : "" },
      shape("title", {}, `${variant}: ${carriers?.text ?? "not counted yet"}`),
      shape("line", { x1: x, x2: x, y1: axis, y2: yOf(least) }),
      most > least && shape("line", { class: "span", x1: x, x2: x, y1: yOf(least), y2: yOf(most) }),
      shape("circle", { cx: x, cy: yOf(least), r: 4 }),
    );
  };
  const counted = rows.some((row) => row.carriers);
  return shape(
    "svg",
    { class: "plot", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "The table's variants by position" },
    counted && shape("line", { class: "grid", x1: margin, x2: width - margin, y1: top, y2: top }),
    counted && shape("text", { x: margin, y: top - 8 }, `${number(highest)} ${highest === 1 ? "carrier" : "carriers"}`),
    shape("rect", { x: margin, y: axis - 3, width: width - 2 * margin, height: 6, rx: 3 }),
    ...rows.map(stemOf),
    shape("text", { x: margin, y: axis + 22 }, `${chrom}:${number(first)}`),
    shape("text", { x: width - margin, y: axis + 22, "text-anchor": "end" }, number(last)),
  );
}
