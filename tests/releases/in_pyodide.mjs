// Print the results of cases.py under Pyodide. The arguments are the repository and NumPy's wheel.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [root, wheel] = process.argv.slice(2);
const folder = join(root, ".pyodide/node_modules/pyodide/");

// Pyodide turns to a CDN for any package that it lacks.
globalThis.fetch = (address) => Promise.reject(new Error(`${address} must not be fetched`));

const { loadPyodide } = await import(pathToFileURL(join(folder, "pyodide.mjs")));
const pyodide = await loadPyodide({ indexURL: folder, packageBaseUrl: folder });
pyodide.unpackArchive(new Uint8Array(readFileSync(wheel)), "wheel", { extractDir: "/libraries" });
pyodide.mountNodeFS("/repository", root);

try {
  const results = pyodide.runPython(`
    import sys
    sys.dont_write_bytecode = True
    sys.path[:0] = ["/repository", "/libraries"]
    from tests.releases.cases import all_results
    all_results()
  `);
  process.stdout.write(results);
} catch (error) {
  // Node would print the whole of Pyodide's minified source with an uncaught error.
  console.error(error.message);
  process.exitCode = 1;
}
