/** Runs the Gmsh program on a geometry script. For Node only. */
import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve, sep } from "node:path";
import { invalid } from "../../errors.js";

const INSTALL =
  "needs the program Gmsh, which was not found; install it (apt install gmsh, brew install gmsh, or from " +
  "https://gmsh.info), or set GMSH to its path";

/** The .msh file that the script at `path` gives. Errors name `mesh`. */
export async function runGmsh(path: string): Promise<Uint8Array> {
  const folder = await mkdtemp(join(tmpdir(), "sommerfeld-"));
  const mesh = join(folder, "mesh.msh");
  try {
    // Gmsh passes over a last line without a line break in silence, unless the file is included.
    const script = (await readFile(path, "latin1")).endsWith("\n") ? resolve(path) : join(folder, "main.geo");
    if (script !== resolve(path))
      await writeFile(script, `Include "${resolve(path).replaceAll(sep, "/")}";\n`);
    await new Promise<void>((done, fail) => {
      const args = [script, "-3", "-v", "1", "-format", "msh41", "-o", mesh];
      execFile(process.env.GMSH || "gmsh", args, { maxBuffer: 2 ** 26 }, (error, stdout, stderr) => {
        // Some versions report a fault and still end with status 0.
        const fault =
          /^\W*(?:\d+m\W*)*Error\s*:\s*([^\p{Cc}]*)/mu.exec(`${stderr}\n${stdout}`)?.[1] ?? error?.message;
        if (error?.code === "ENOENT") fail(invalid("mesh", INSTALL));
        else if (fault) fail(invalid("mesh", `Gmsh failed: ${fault}; open the file in Gmsh to correct it`));
        else done();
      });
    });
    return await readFile(mesh);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
