// Holds docs/reference.md against the doc comments, and fails for a public name that has none. With --update it rewrites the page.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

const root = join(import.meta.dirname, '..');
const PAGE = join(root, 'docs/reference.md');
const ENTRIES = {
  vkpresent: 'index',
  'vkpresent/bench': 'bench/index',
  'vkpresent/testing': 'testing/index',
  'vkpresent/webgpu': 'webgpu/index',
};

const fileOf = (entry) => join(root, `dist/${entry}.d.ts`);
const program = ts.createProgram(Object.values(ENTRIES).map(fileOf), {
  module: ts.ModuleKind.NodeNext,
  noLib: true,
  types: [],
});
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

function signatureOf(node) {
  const text = printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
  const head = node.members ? text.slice(0, text.search(/ \{$/m)) : text;
  return head.replace(/^(export |declare )+|;$/g, '').replace(/\s+/g, ' ');
}

function commentOf(node) {
  const comment = (ts.isVariableDeclaration(node) ? node.parent.parent : node).jsDoc?.at(-1);
  if (!comment) throw new Error(`\`${signatureOf(node)}\` has no doc comment.`);
  return comment
    .getText()
    .replace(/^\/\*\*|\*\/$|^ *\*(?!\/)/gm, '')
    .replace(/\{@link ([^}]+)\}/g, '`$1`')
    .replace(/@(\w)(\w+)/g, (_, first, rest) => `${first.toUpperCase()}${rest}:`)
    .replace(/\s+/g, ' ')
    .trim();
}

const isPublic = (member) =>
  !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier) &&
  !(member.name && ts.isPrivateIdentifier(member.name)) &&
  !ts.isSetAccessor(member);

function describe(node) {
  const members = (node.members ?? [])
    .filter(isPublic)
    .map((member) => `- \`${signatureOf(member)}\`: ${commentOf(member)}`);
  return [`\`${signatureOf(node)}\``, commentOf(node), members.join('\n')].filter(Boolean);
}

function sectionsOf([name, entry]) {
  const exported = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(fileOf(entry))))
    .toSorted((a, b) => a.name.localeCompare(b.name, 'en'));
  return [
    `## ${name}`,
    ...exported.flatMap((symbol) => {
      const { declarations } =
        symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      return [`### ${symbol.name}`, ...declarations.flatMap(describe)];
    }),
  ];
}

const page = `${[
  '# API reference',
  'This page lists every public name under the module that exports it. `npm run format` generates it from the doc comments. If you are new here, start with [the tutorial](tutorial.md).',
  ...Object.entries(ENTRIES).flatMap(sectionsOf),
].join('\n\n')}\n`;

if (process.argv.includes('--update')) writeFileSync(PAGE, page);
else if (readFileSync(PAGE, 'utf8') !== page) {
  console.error('docs/reference.md is not as the doc comments have it. Run: npm run format');
  process.exitCode = 1;
}
