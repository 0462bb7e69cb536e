// Compiles shaders/ into lib/shaders.generated.ts, so that building the package needs no glslang.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const scratch = mkdtempSync(join(tmpdir(), 'vkpresent-'));
let source = '// Made from shaders/ by scripts/embed-shaders.mjs. Edit those, and run it again.\n';
for (const name of readdirSync(join(root, 'shaders')).sort()) {
  execFileSync('glslangValidator', ['-V', '-g0', join(root, 'shaders', name), '-o', join(scratch, name)]);
  const words = new Uint32Array(new Uint8Array(readFileSync(join(scratch, name))).buffer);
  source += `\nexport const ${name.replace('.', '_').toUpperCase()} = new Uint32Array([${words.join(', ')}]);\n`;
}
rmSync(scratch, { recursive: true });
const output = join(root, 'lib/shaders.generated.ts');
writeFileSync(output, source);
execFileSync('npx', ['prettier', '--write', output], { cwd: root });
