// npm runs this before it packs the package, and when it installs one from a git URL. It compiles
// the TypeScript, and makes this machine's prebuild unless that is up to date. Only packing adds the others.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const OWN = `prebuilds/linux-${process.arch}`;
const prebuilds = join(root, OWN);
const stamp = join(prebuilds, '.sources');
// With all of them copied, no path of the checkout reaches the compiler, and its cache serves any clone.
const INPUTS = ['native', 'binding.gyp', 'package.json', 'node_modules/node-addon-api'];
const PACKAGES = readFileSync(join(root, 'native/build-packages.txt'), 'utf8').trim();

// Standard output is left to npm, which prints the tarball's name there.
function run(program, args, cwd = root) {
  const env = { ...process.env, JOBS: 'max', PATH: `${join(root, 'node_modules/.bin')}:${process.env.PATH}` };
  // With the headers that came with Node, node-gyp has nothing to download.
  const prefix = join(process.execPath, '../..');
  if (existsSync(join(prefix, 'include/node/common.gypi'))) env.npm_config_nodedir ??= prefix;
  execFileSync(program, args, { cwd, env, stdio: ['ignore', 2, 2] });
}

function hashSources() {
  const native = readdirSync(join(root, 'native'), { recursive: true }).filter((name) => name.includes('.'));
  const files = ['binding.gyp', ...native.sort().map((name) => join('native', name))];
  return files
    .reduce((hash, name) => hash.update(readFileSync(join(root, name))), createHash('sha256'))
    .digest('hex');
}

function prebuild() {
  // In a copy, because node-gyp empties build/, which is where cmake-js keeps its work.
  const scratch = mkdtempSync(join(tmpdir(), 'vkpresent-prebuild-'));
  try {
    for (const name of INPUTS) cpSync(join(root, name), join(scratch, name), { recursive: true });
    run('prebuildify', ['--napi', '--strip', '--tag-libc', '--target', process.versions.node], scratch);
    const layer = 'vkpresent_layer.so';
    run('strip', [`build/Release/${layer}`, '-o', join(OWN, layer)], scratch);
    rmSync(prebuilds, { recursive: true, force: true });
    cpSync(join(scratch, OWN), prebuilds, { recursive: true });
  } catch {
    console.error(`\nvkpresent's addon could not be built. On Debian it needs: apt-get install ${PACKAGES}`);
    process.exitCode = 1;
    return false;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return true;
}

if (process.platform !== 'linux') {
  console.error(
    'vkpresent builds only on Linux. Install the tarball that `npm pack` makes there, which has a prebuild for Windows.',
  );
  process.exit(1);
}
run('tsc', []);
const sources = hashSources();
if (!(existsSync(stamp) && readFileSync(stamp, 'utf8') === sources) && prebuild())
  writeFileSync(stamp, sources);
