// Optional peer dependencies: loading them, or saying how to get them.
import { createRequire } from 'node:module';
import { messageOf, VulkanError } from '../errors';

export function lacks(name: string, purpose: string, cause?: unknown): VulkanError {
  const because = cause === undefined ? '' : `\nThe cause: ${messageOf(cause).split('\n')[0]!}`;
  return new VulkanError(
    'ERR_VK_UNSUPPORTED',
    `${purpose} needs the package ${name}. Run: npm install ${name}${because}`,
  );
}

export async function importPeer<Exports>(name: string, purpose: string): Promise<Exports> {
  try {
    return (await import(name)) as Exports;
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
