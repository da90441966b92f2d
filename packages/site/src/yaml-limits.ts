import { InputError } from "@sunshift/errors";
import { quote } from "@sunshift/series";
import { type CST, type Document, isAlias, isCollection, isNode, isPair, Lexer, LineCounter, Parser } from "yaml";

const MAX_DEPTH = 32;
/** Looking for a repeated key takes time by the square of their number. */
const MAX_KEYS = 200;
const MAX_ALIAS_USES = 2000;
const MAX_EXPANDED_VALUES = 1_000_000;

function keyCountOf(token: CST.Token | undefined): number {
  if (token?.type === "block-map") return token.items.length;
  return token?.type === "flow-collection" && token.start.source === "{" ? token.items.length : 0;
}

/** Stops at the first place that is too deep or too wide, before anything that recurses has seen the text. */
export function checkShape(text: string, file: string): void {
  const lines = new LineCounter();
  lines.addNewLine(0);
  const parser = new Parser(lines.addNewLine);
  const refuse = (message: string) => new InputError({ file, line: lines.linePos(parser.offset).line, message });
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.length > MAX_DEPTH && parser.stack.filter((token) => "items" in token).length > MAX_DEPTH) {
      throw refuse(`is nested deeper than the limit of ${MAX_DEPTH} levels. Check the brackets and the indentation.`);
    }
    if (keyCountOf(parser.stack.at(-1)) > MAX_KEYS) {
      throw refuse(`a mapping has more than the limit of ${MAX_KEYS} keys. In a list, put "- " before each entry.`);
    }
  }
}

/** Counts what the aliases would expand to, without expanding them. */
export function checkAliases(document: Document, file: string, lineAt: (offset: number) => number): void {
  const anchors = new Map<string, { values: number }>();
  let uses = 0;
  let values = 0;

  function count(node: unknown): void {
    if (isPair(node)) {
      count(node.key);
      count(node.value);
    } else if (isAlias(node)) {
      const refuse = (message: string) => new InputError({ file, line: lineAt(node.range?.[0] ?? 0), message });
      const anchor = anchors.get(node.source);
      if (!anchor) throw refuse(`alias ${quote(node.source)} has no anchor (&) above it. Add one.`);
      if (++uses > MAX_ALIAS_USES) throw refuse(`more than ${MAX_ALIAS_USES} aliases. Write some of them out.`);
      values += anchor.values;
      if (values > MAX_EXPANDED_VALUES) {
        throw refuse(`cannot be expanded: its aliases give over ${MAX_EXPANDED_VALUES} keys and values. Use fewer.`);
      }
    } else if (isNode(node)) {
      const [anchor, before] = [{ values: 1 }, values++];
      if (node.anchor) anchors.set(node.anchor, anchor);
      if (isCollection(node)) node.items.forEach(count);
      anchor.values = values - before;
    }
  }
  count(document.contents);
}
