import { connect } from '../window/connect';

const answers = new Map<string, Promise<boolean>>();

async function ask(display: string): Promise<boolean> {
  const window = await connect({ platform: 'x11', display }, 1, 1).catch(() => undefined);
  await window?.close();
  return window?.report.isXwayland ?? true;
}

/** Whether a program's X server is XWayland. One that lets only the program in might be. */
export function mayBeXwayland(display: string): Promise<boolean> {
  // Another machine's server gives no display times at all, so only this machine's are asked.
  if (!/^(unix)?:\d+(\.\d+)?$/.test(display)) return Promise.resolve(false);
  if (!answers.has(display)) answers.set(display, ask(display));
  return answers.get(display)!;
}

/** Settles once every server that has been asked has answered. */
export async function xServersAsked(): Promise<void> {
  await Promise.all(answers.values());
}
