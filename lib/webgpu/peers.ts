import { messageOf, VulkanError } from '../errors';

/** Imports an optional peer dependency, or says how to get it. */
export async function importPeer<Exports>(name: string, purpose: string): Promise<Exports> {
  try {
    return (await import(name)) as Exports;
  } catch (error) {
    throw new VulkanError(
      'ERR_VK_UNSUPPORTED',
      `${purpose} needs the package ${name}. Run: npm install ${name}\nThe cause: ${messageOf(error).split('\n')[0]!}`,
    );
  }
}
