/** Runs the Gmsh program on a geometry script. For Node only. */
import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { invalid } from "../../errors.js";

const INSTALL =
  "needs the program Gmsh, which was not found; install it (apt install gmsh, brew install gmsh, or from " +
  "https://gmsh.info), or set GMSH to its path";

/** The .msh file that the script at `path` gives, with some of its `DefineConstant`s set. Errors name `mesh`. */
export async function runGmsh(path: string, constants: Record<string, number> = {}): Promise<Uint8Array> {
  const folder = await mkdtemp(join(tmpdir(), "sommerfeld-"));
  const mesh = join(folder, "mesh.msh");
  const settings = Object.entries(constants).flatMap(([name, value]) => ["-setnumber", name, String(value)]);
  try {
    await new Promise<void>((done, fail) => {
      const args = [path, "-3", "-v", "1", "-format", "msh41", "-o", mesh, ...settings];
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
