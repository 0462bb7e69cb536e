// For vitest in Windows Node, which test/system/wine.test.ts starts.
import { projectOf } from '../project.mts';

const { include } = JSON.parse(process.env.VKPRESENT_TEST_ROW);

// One at a time, since they share the desktop, and in one process, since each takes seconds to start.
export default projectOf({ include, fileParallelism: false, isolate: false });
