/** Gives `target` the properties of `members`, with their getters and setters. */
export function extend<Target extends object, Members extends object>(
  target: Target,
  members: Members,
): Target & Members {
  return Object.defineProperties(target, Object.getOwnPropertyDescriptors(members)) as Target & Members;
}

/** For a failure that an engine would swallow, and then draw black. */
export function warn(message: string): void {
  process.emitWarning(message, { code: 'VKPRESENT_CANVAS' });
}
