const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));
const openings = new Map<string, RegExp>();

export interface Element {
  attributes: string;
  inner: string;
}

/** Each element of a name that does not nest, under any prefix. It only moves forward, and expands no declared entity. */
export function* elementsOf(xml: string, name: string): Generator<Element> {
  const opening = openings.get(name) ?? new RegExp(`<((?:\\w{1,20}:)?${name})(?=[\\s/>])`, "g");
  openings.set(name, opening);
  for (let at = 0; ; ) {
    opening.lastIndex = at;
    const match = opening.exec(xml);
    const end = match ? xml.indexOf(">", match.index) : -1;
    if (!match || end < 0) return;
    at = xml[end - 1] === "/" ? end : xml.indexOf(`</${match[1]}>`, end);
    if (at < 0) return;
    yield { attributes: xml.slice(match.index + match[0].length, end), inner: xml.slice(end + 1, at) };
  }
}

export function innerOf(xml: string, name: string): string {
  for (const { inner } of elementsOf(xml, name)) return inner;
  return "";
}

export function attributeOf({ attributes }: Element, name: string): string | undefined {
  for (let at = attributes.indexOf(`${name}=`); at > 0; at = attributes.indexOf(`${name}=`, at + 1)) {
    const from = at + name.length + 2;
    if (!/[\s:]/.test(attributes[at - 1])) continue;
    return unescaped(attributes.slice(from, attributes.indexOf(attributes[from - 1], from)));
  }
  return undefined;
}

export function unescaped(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(#x[\da-f]{1,5}|#\d{1,6}|[a-z]{2,4});/gi, (whole, name: string) =>
    name.startsWith("#") ? String.fromCodePoint(Number(`0${name.slice(1)}`)) : (ENTITIES.get(name) ?? whole),
  );
}
