// For vitest in Windows Node, which wine.test.ts starts.
import { projectOf } from '../project.mts';

const { include } = JSON.parse(process.env.VKPRESENT_TEST_ROW);

// One at a time, since they share the desktop.
export default projectOf({ include, fileParallelism: false });
