/**
 * The recorder and the writers behind `vkpresent bench`, for measuring a swapchain of your own.
 *
 * @packageDocumentation
 */

export { CSV_HEADER, csvRow, toCsv } from './csv';
export { toHtml } from './html';
export { Recorder, type RecorderOptions } from './recorder';
export {
  createReport,
  toJson,
  type FrameRecord,
  type Metric,
  type ExtraMetric,
  type AnyReport,
  type AnyRun,
  type Report,
  type Run,
  type Statistics,
} from './report';
export { toText } from './text';
export { toTrace } from './trace';
export type { TrackOptions } from './frame-facts';
export { readReport, type ReadOptions } from './read/file';
