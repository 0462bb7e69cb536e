/**
 * The recorder and the writers behind `vkpresent bench`, for measuring a swapchain of your own.
 *
 * @packageDocumentation
 */

export { CSV_HEADER, csvRow, toCsv } from './write/csv';
export { toHtml } from './write/html';
export { Recorder, type RecorderOptions } from './record/recorder';
export {
  createReport,
  toJson,
  type Change,
  type FrameRecord,
  type Metric,
  type Report,
  type Run,
  type Statistics,
  type Verdict,
} from './report';
export { toText } from './write/text';
export { toTrace } from './write/trace';
export type { TrackOptions } from './record/frame-facts';
export { readReport, type ReadOptions } from './read/file';
