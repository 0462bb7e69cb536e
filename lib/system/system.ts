// The seam between the library and the operating system. Nothing outside this folder asks which one that is.
import type { Server } from 'node:net';

/** Where the members of one barrier group find each other on a machine. Only one user's can. */
export interface Rendezvous {
  /** Makes the server listen, and only then lets others find it. */
  announce(member: string, server: Server): Promise<void>;
  /** By member, where to connect to. Any of them may have died. */
  addresses(): Map<string, string>;
  clearAway(member: string): void;
}

export interface System {
  /** Best first, each with the variable that names its display. One with none has a single desktop. */
  windowSystems: Partial<Record<'wayland' | 'x11' | 'win32', { variable?: string }>>;
  /** Why there are no private displays and no layer for other programs, if so. */
  notLinux?: string;
  /** What to tell a user who lacks each of these. */
  advice: Record<'drivers' | 'display' | 'headless' | 'otherTarget' | 'webgpu', string>;
  /** How to get an addon that loads, given the package's folder. */
  addonAdvice(root: string): string;
  /** `key` is short, and safe in a file's name. */
  rendezvous(key: string): Rendezvous;
}
