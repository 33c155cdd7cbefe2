export async function serve(_options: { port?: string; out?: string }): Promise<void> {}
