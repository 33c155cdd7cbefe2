/**
 * Formulas as text, parsed by precedence climbing:
 *
 *     sum = product (("+" | "-") product)*      product = signed (("*" | "/") signed)*
 *     signed = ("+" | "-") signed | power       power = atom ("^" signed)?
 *     atom = number | name | name "(" sum ("," sum)* ")" | "(" sum ")"
 */
import { invalid } from "../../errors.js";
import { suggest } from "../suggest.js";
import { FUNCTIONS, type FunctionName, type Operator } from "./functions.js";

export const MAX_FORMULA_LENGTH = 4000;
const MAX_DEPTH = 100;

export type Expression =
  { number: number } | { variable: string } | { apply: FunctionName | Operator; to: Expression[] };

interface Token {
  text: string;
  index: number;
}

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[A-Za-z_]\w*|\*\*|\S/gu;

class Parser {
  readonly #tokens: Token[];
  #position = 0;
  #depth = 0;

  constructor(
    private readonly source: string,
    private readonly variables: readonly string[],
    private readonly field: string,
  ) {
    const alias = (text: string): string => ({ "**": "^", "−": "-", π: "pi" })[text] ?? text;
    this.#tokens = [...source.matchAll(TOKEN)].map(({ 0: text, index }) => ({
      text: text.length > 2 ? text : alias(text),
      index,
    }));
    this.#tokens.push({ text: "", index: source.length });
  }

  get #next(): Token {
    return this.#tokens[this.#position];
  }

  #fail({ index }: Token, message: string): never {
    const start = Math.max(0, index - 50);
    const excerpt = this.source.slice(start, index + 25).replace(/\s/g, " ");
    throw invalid(
      this.field,
      `column ${index + 1} of the formula: ${message}\n  ${excerpt}\n  ${" ".repeat(index - start)}^`,
    );
  }

  #unexpected(expected: string): never {
    const { text } = this.#next;
    this.#fail(
      this.#next,
      `expected ${expected}, ${text ? `found "${text.slice(0, 40)}"` : "but the formula ends"}`,
    );
  }

  #take<Text extends string>(...texts: Text[]): Text | undefined {
    const found = texts.find((text) => text === this.#next.text);
    if (found !== undefined) this.#position++;
    return found;
  }

  #chain(operators: Operator[], operand: () => Expression): Expression {
    let left = operand();
    for (let apply = this.#take(...operators); apply; apply = this.#take(...operators))
      left = { apply, to: [left, operand()] };
    return left;
  }

  #sum(): Expression {
    return this.#chain(["+", "-"], () => this.#chain(["*", "/"], () => this.#signed()));
  }

  #signed(): Expression {
    if (++this.#depth > MAX_DEPTH) this.#fail(this.#next, `nested more than ${MAX_DEPTH} deep; simplify it`);
    const sign = this.#take("+", "-");
    let value = sign ? this.#signed() : this.#atom();
    if (!sign && this.#take("^")) value = { apply: "^", to: [value, this.#signed()] };
    this.#depth--;
    return sign === "-" ? { apply: "-", to: [{ number: 0 }, value] } : value;
  }

  #closed<Value>(value: Value): Value {
    return this.#take(")") ? value : this.#unexpected('an operator or ")"');
  }

  #atom(): Expression {
    const token = this.#next;
    if (this.#take("(")) return this.#closed(this.#sum());
    if (!/^(\w|\.\d)/.test(token.text)) this.#unexpected('a number, a name or "("');
    this.#position++;
    if (/^[\d.]/.test(token.text)) return { number: Number(token.text) };
    if (Object.hasOwn(FUNCTIONS, token.text)) return this.#call(token);
    if (token.text === "pi") return { number: Math.PI };
    if (this.variables.includes(token.text)) return { variable: token.text };
    if (token.text === "i") this.#fail(token, "this field is real, so it cannot use i");
    const known = this.#next.text === "(" ? Object.keys(FUNCTIONS) : [...this.variables, "pi"];
    this.#fail(token, `unknown name "${token.text.slice(0, 40)}"; ${suggest(token.text, known)}`);
  }

  #call(token: Token): Expression {
    const apply = token.text as FunctionName;
    if (!this.#take("(")) this.#unexpected(`"(" after ${apply}`);
    const to = [this.#sum()];
    while (this.#take(",")) to.push(this.#sum());
    const arity = FUNCTIONS[apply].length;
    if (to.length !== arity)
      this.#fail(token, `${apply} takes ${arity === 1 ? "one argument" : "two arguments"}`);
    return this.#closed({ apply, to });
  }

  parse(): Expression {
    const expression = this.#sum();
    return this.#next.text === "" ? expression : this.#unexpected("an operator such as *");
  }
}

/** A complex field lists `i` among its `variables`. */
export function parseFormula(source: string, variables: readonly string[], field: string): Expression {
  return new Parser(source, variables, field).parse();
}
