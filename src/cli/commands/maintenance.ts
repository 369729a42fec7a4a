import type { Command } from 'commander';

export function addMaintenance(program: Command): void {
  void program;
}
