/**
 * A WebGPU canvas in a window, for three.js and the like.
 *
 * @packageDocumentation
 */
/// <reference lib="dom" preserve="true" />

export { openCanvas, type CanvasOptions, type TargetCanvasOptions } from './open';
export type { Canvas, CanvasEvents } from './types';
export type { CanvasTransport } from './transport';
