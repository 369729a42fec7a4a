import type { Command } from 'commander';

export function addAutomation(program: Command): void {
  void program;
}
