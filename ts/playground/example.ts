/** A problem as text. The ending of its `name` says whether that is JSON or YAML, as on the command line. */
export interface Source {
  name: string;
  text: string;
}

export interface Example extends Source {
  kind: string;
  title: string;
  description: string;
  /** The files that it names, which the site holds under `examples/`. */
  links: string[];
}

export function isJson(name: string): boolean {
  return /\.jsonc?$/i.test(name);
}

/** The name without its ending. */
export function stem(name: string): string {
  return name.replace(/\.\w+$/, "");
}
