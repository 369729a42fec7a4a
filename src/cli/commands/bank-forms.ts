import type { Command } from 'commander';

export function addFormOptions(command: Command, verb: 'check' | 'convert'): void {
  void [command, verb];
}

export function addFormCommands(zengin: Command): void {
  void zengin;
}
