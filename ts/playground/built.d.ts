/** What the build finds out for the page. */
declare module "playground:built" {
  export const examples: import("./example.js").Example[];
  /** The names of the fields that take whole numbers. */
  export const wholeFields: string[];
}
