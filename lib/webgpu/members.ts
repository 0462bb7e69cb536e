/** Gives `target` the properties of `members`, with their getters and setters. */
export function extend<Target extends object, Members extends object>(
  target: Target,
  members: Members,
): Target & Members {
  return Object.defineProperties(target, Object.getOwnPropertyDescriptors(members)) as Target & Members;
}
