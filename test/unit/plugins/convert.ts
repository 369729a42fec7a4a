import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { PipelineJob, PipelineResult } from '../../../src/plugins/job.js';
import { runChain } from '../../../src/plugins/run-chain.js';

export interface Settings extends Partial<Omit<PipelineJob, 'input'>> {
  input?: Partial<PipelineJob['input']>;
  /** PLUGOPT, such as `HEAD,TYPE=SYLK`. */
  options?: string;
  layout?: string;
}

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'zashiki-plugins-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function jobFor(names: string, data: Buffer | string, { options, layout, ...rest }: Settings = {}): PipelineJob {
  const folder = scratchFolder();
  const path = join(folder, 'in');
  writeFileSync(path, data);
  const pairs = (options?.split(',') ?? []).map((option) => option.split('='));
  return {
    chain: {
      names: names.split(','),
      options: Object.fromEntries(pairs.map(([key, value]) => [key, value ?? true])),
      parameters: layout,
    },
    outputPath: join(folder, 'out'),
    ...rest,
    input: { path, label: 'IN', ...rest.input },
  };
}

/** Runs a chain in this process. */
export async function convert(
  names: string,
  data: Buffer | string,
  settings?: Settings,
): Promise<PipelineResult & { bytes: Buffer; text: string }> {
  const job = jobFor(names, data, settings);
  const result = await runChain(job);
  const bytes = readFileSync(job.outputPath);
  return { ...result, bytes, text: bytes.toString() };
}

export const hex = (text: string): Buffer => Buffer.from(text.replaceAll(' ', ''), 'hex');
