import { accessSync, constants, readdirSync, statSync } from 'node:fs';
import { delimiter, join, resolve, sep } from 'node:path';
import { Injectable } from '@nestjs/common';
import type { FileSpec } from '../../formats/jcl/file-spec.js';
import { UsageError } from '../../platform/errors.js';
import { Settings } from '../../platform/settings.js';
import { suggestion } from '../../platform/suggest.js';
import { jobNameField } from '../fields.schema.js';

const isBelow = (path: string, folder: string): boolean => path.startsWith(join(folder, sep));

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** What may be run and which files a step may touch. Only someone on the machine can change either, never the API. */
@Injectable()
export class JobFolders {
  readonly jobs: string;
  /** Where jobs and steps run. */
  readonly work: string;

  constructor(private readonly settings: Settings) {
    this.jobs = join(settings.home.folder, 'jobs');
    this.work = join(settings.home.folder, 'work');
  }

  names(): string[] {
    const names = statSync(this.jobs, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(this.jobs) : [];
    return names.filter((name) => jobNameField.safeParse(name).success && isExecutable(join(this.jobs, name))).sort();
  }

  pathOf(job: string): string {
    const path = join(this.jobs, job);
    if (isExecutable(path)) return path;
    throw new UsageError(
      statSync(path, { throwIfNoEntry: false })?.isFile()
        ? `Job ${job} is not executable. Run chmod +x ${path}.`
        : `There is no job ${job}.${suggestion(job, this.names())} Put an executable of that name in ${this.jobs}.`,
    );
  }

  /** A step that could write anywhere could write a job, and one that could read anywhere the secret key. */
  checkFile({ path, member = '' }: FileSpec): void {
    if (path === '-') throw new UsageError('A step has no standard input or output. Name a file.');
    const full = resolve(this.work, join(path, member));
    const { home, storeFolder } = this.settings;
    const opened = (process.env.ZASHIKI_STEP_DIRS ?? '').split(delimiter).filter(Boolean);
    const isOurs = isBelow(full, home.folder) || isBelow(full, storeFolder);
    if (isBelow(full, this.work) || (!isOurs && opened.some((folder) => isBelow(full, resolve(folder))))) return;
    throw new UsageError(
      `${join(path, member)} is outside the folders that steps may use. Give a path relative to ${this.work}, name its folder in the host's ZASHIKI_STEP_DIRS, or use a job.`,
    );
  }
}
