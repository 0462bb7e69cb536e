/**
 * Private displays for tests and headless CI.
 *
 * @packageDocumentation
 */
/// <reference lib="esnext.disposable" preserve="true" />

export { startDisplay, type Display, type StartDisplayOptions } from './display';
export type { Platform } from '../window/platform';
