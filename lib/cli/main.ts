#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { messageOf, VulkanError } from '../errors';
import { joinLists } from './arguments';
import { defineBench } from './bench-command';
import { defineCheck } from './check';
import { defineInfo } from './info';
import { defineReport } from './report';
import { defineRun } from './run';
import { say } from './say';
import { defineWatch } from './watch';

// 1 is kept for a threshold that was missed.
const EXIT_ERROR = 2;

const { version, description } = JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8')) as {
  version: string;
  description: string;
};
const program = new Command('vkpresent')
  .description(description)
  .version(version)
  .enablePositionalOptions()
  .configureOutput({
    outputError: (text) => {
      say(text.trim().replaceAll('\n', ' '));
    },
  })
  .exitOverride();
defineInfo(program);
defineCheck(program);
defineBench(program);
defineWatch(program);
defineReport(program);
defineRun(program);

// A reader such as head may stop early. Files are still written, and the exit code still counts.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  console.error(`error: Cannot write to standard output: ${error.message}`);
  process.on('exit', () => (process.exitCode = EXIT_ERROR));
});
// There is nowhere left to say so.
process.stderr.on('error', () => undefined);

const args = process.argv.slice(2);
program.parseAsync(args[0] === 'bench' ? joinLists(args) : args, { from: 'user' }).catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_ERROR;
    return;
  }
  if (error instanceof VulkanError) console.error(`${error.code}: ${error.message}`);
  else say(`error: ${messageOf(error)}`);
  process.exitCode = EXIT_ERROR;
});
