// The thread that runs an environment's barrier members, so that busy JavaScript delays no flip.
import { parentPort } from 'node:worker_threads';
import type { Command, Report } from './commands';
import { Membership } from './membership';

const memberships = new Map<string, Membership>();

function report(message: Report): void {
  parentPort?.postMessage(message);
}

async function obey(command: Command): Promise<void> {
  const { member } = command;
  if ('join' in command) {
    const membership = new Membership(member, command.join, (notice) => {
      report({ member, notice });
    });
    memberships.set(member, membership);
    await membership.join();
    report({ member, done: 'join' });
  } else if ('shown' in command) {
    memberships.get(member)?.onShown(command.shown);
  } else {
    await memberships.get(member)?.leave(command.leave);
    memberships.delete(member);
    report({ member, done: 'leave' });
  }
}

parentPort?.on('message', (command: Command) => void obey(command));
