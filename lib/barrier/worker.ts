// The thread that runs an environment's barrier members, so that busy JavaScript delays no flip.
import { parentPort } from 'node:worker_threads';
import type { BarrierPlan } from './barrier';
import type { BarrierNotice } from './events';
import { Seat } from './seat';

export type Command = { member: string } & (
  { join: BarrierPlan; gateFd: number } | { leave: 'pass' | 'drop' }
);
export type Report = { member: string } & ({ done: 'adopt' | 'join' | 'leave' } | { notice: BarrierNotice });

const seats = new Map<string, Seat>();

function report(message: Report): void {
  parentPort?.postMessage(message);
}

async function obey(command: Command): Promise<void> {
  const { member } = command;
  if ('join' in command) {
    const seat = new Seat(member, command.join, command.gateFd, (notice) => {
      report({ member, notice });
    });
    seats.set(member, seat);
    report({ member, done: 'adopt' });
    await seat.join();
    report({ member, done: 'join' });
  } else {
    await seats.get(member)?.leave(command.leave);
    seats.delete(member);
    report({ member, done: 'leave' });
  }
}

parentPort?.on('message', (command: Command) => void obey(command));
