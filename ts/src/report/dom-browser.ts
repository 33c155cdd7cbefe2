/** Stands in for linkedom in the bundles, since a browser has a DOM of its own. */
export function parseHTML(html: string): { document: Document } {
  return { document: new DOMParser().parseFromString(html, "text/html") };
}
