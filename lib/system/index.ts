import { LINUX } from './linux';
import type { System } from './system';
import { WINDOWS } from './windows';

export const system: System = process.platform === 'win32' ? WINDOWS : LINUX;
