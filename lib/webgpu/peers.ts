// Optional peer dependencies: loading them, or saying how to get them.
import { createRequire } from 'node:module';
import { constants, runInThisContext } from 'node:vm';
import { messageOf, VulkanError } from '../errors';
import { withRealTimers } from './fake-time';
import { runtime } from './runtime';

export function lacks(name: string, purpose: string, cause?: unknown): VulkanError {
  const because = cause === undefined ? '' : `\nThe cause: ${messageOf(cause).split('\n')[0]!}`;
  return new VulkanError(
    'ERR_VK_UNSUPPORTED',
    `${purpose} needs the package ${name}. Run: npm install ${name}${because}`,
  );
}

/** A test runner's sandbox has no `import()`, or one that cannot load an addon, so there Node's own loader is asked. */
function load(name: string): Promise<unknown> {
  if (runtime === globalThis) return import(name);
  const options = {
    filename: __filename,
    importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
  };
  return runInThisContext(`import(${JSON.stringify(name)})`, options) as Promise<unknown>;
}

export async function importPeer<Exports>(name: string, purpose: string): Promise<Exports> {
  try {
    return (await withRealTimers(() => load(name))) as Exports;
  } catch (error) {
    throw lacks(name, purpose, error);
  }
}

/** For what the web does without a promise. */
export function requirePeer(name: string, purpose: string): unknown {
  try {
    return createRequire(__filename)(name);
  } catch (error) {
    throw lacks(name, purpose, error);
  }
}
