// Holds the public API against the reports in api/. With --update it rewrites them.
import { join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const root = join(import.meta.dirname, '..');
const ENTRIES = {
  vkpresent: 'index',
  'vkpresent-testing': 'testing/index',
  'vkpresent-bench': 'bench/index',
  'vkpresent-webgpu': 'webgpu/index',
};
const ignored = (...names) => Object.fromEntries(names.map((name) => [name, { logLevel: 'none' }]));

for (const [reportFileName, entry] of Object.entries(ENTRIES)) {
  const configObject = {
    projectFolder: root,
    mainEntryPointFilePath: join(root, `dist/${entry}.d.ts`),
    compiler: { tsconfigFilePath: join(root, 'tsconfig.json') },
    apiReport: {
      enabled: true,
      reportFileName,
      reportFolder: join(root, 'api'),
      reportTempFolder: join(root, 'build/api'),
    },
    newlineKind: 'lf',
    messages: {
      extractorMessageReporting: {
        default: { logLevel: 'warning' },
        // The smaller entry points use types that only the main one exports.
        ...ignored('ae-missing-release-tag', ...(entry === 'index' ? [] : ['ae-forgotten-export'])),
      },
    },
  };
  const config = ExtractorConfig.prepare({ configObject, packageJsonFullPath: join(root, 'package.json') });
  const messageCallback = (message) => (message.handled = message.logLevel === 'info');
  if (Extractor.invoke(config, { localBuild: process.argv.includes('--update'), messageCallback }).succeeded)
    continue;
  console.error(
    `The API of ${reportFileName} is not as in api/. If the change breaks nobody, run: npm run format`,
  );
  process.exitCode = 1;
}
