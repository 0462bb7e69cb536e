// The process that runs one trial, and tells its parent of each step.
import { hasCode, messageOf } from '../errors';
import type { Job, News } from './runner';
import { NotOffered, Stage } from './stage';
import { TRIALS } from './trials';

const { name, place } = JSON.parse(process.argv[2]!) as Job;
const trial = TRIALS.find((each) => each.name === name)!;
const tell = (news: News): Promise<unknown> => new Promise((sent) => process.send!(news, sent));
const stage = new Stage(place, (step) => void tell({ step }));
// The parent has gone, and with it the deadline.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));

async function run(): Promise<News> {
  let opened = false;
  try {
    await stage.open(trial.features);
    opened = true;
    const { info, rejected } = stage.device;
    await tell({ device: info, rejected, surface: stage.surface });
    const detail = await trial.exercise(stage);
    await stage.close();
    const [fallback] = stage.fallbacks;
    return fallback ? { outcome: 'failed', detail: fallback } : { outcome: 'passed', detail };
  } catch (error) {
    if (error instanceof NotOffered)
      return { outcome: 'skipped', detail: error.message || 'not offered here, or disabled' };
    const cannotStart =
      !opened &&
      hasCode(
        error,
        'ERR_VK_NO_LOADER',
        'ERR_VK_NO_ADDON',
        'ERR_VK_NO_DISPLAY',
        'ERR_VK_NO_DEVICE',
        'ERR_VK_UNSUPPORTED',
      );
    return { outcome: 'failed', detail: messageOf(error), cannotStart };
  }
}

void run()
  .then(tell)
  .then(() => process.exit());
