import type { Command } from 'commander';

export function addZengin(program: Command): void {
  void program;
}
