import { accessSync, constants, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, join, resolve, sep } from 'node:path';
import { Injectable } from '@nestjs/common';
import type { FileSpec } from '../../formats/jcl/file-spec.js';
import { UsageError } from '../../platform/errors.js';
import { Settings } from '../../platform/settings.js';
import { suggestion } from '../../platform/suggest.js';
import { jobNameField } from '../fields.schema.js';

const isWithin = (path: string, place: string): boolean => path === place || path.startsWith(join(place, sep));

/** Follows links as far as the path exists. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path === dirname(path) ? path : join(realPath(dirname(path)), basename(path));
  }
}

const namesIn = (folder: string): string[] =>
  statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];

const pathsIn = (folder: string): string[] => namesIn(folder).map((name) => join(folder, name));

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
    return namesIn(this.jobs)
      .filter((name) => jobNameField.safeParse(name).success && isExecutable(join(this.jobs, name)))
      .sort();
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

  /**
   * Where a step's file really is. A step that could write anywhere could write a job, and one that could read anywhere
   * the secret key.
   */
  locate({ path, member = '' }: FileSpec): string {
    const given = join(path, member);
    if (path === '-' || given === '-') throw new UsageError('A step has no standard input or output. Name a file.');
    const full = realPath(resolve(this.work, given));
    const isIn = (places: string[]): boolean => places.some((place) => isWithin(full, realPath(place)));
    const { home, storeFolder } = this.settings;
    // Any of these may be a link into a folder that is open to steps.
    const ours = [storeFolder, ...[home.folder, this.jobs, home.path('plugins')].flatMap(pathsIn)];
    const opened = (process.env.ZASHIKI_STEP_DIRS ?? '').split(delimiter).filter(Boolean);
    // After a link, `..` is not the folder that it seems to be.
    const climbs = path.split(/[\\/]/).includes('..');
    const isOpen = isIn([this.work]) || (isIn(opened) && !isIn([home.folder]));
    if (!climbs && isOpen && !isIn(ours.filter((place) => place !== this.work))) return full;
    throw new UsageError(
      `${given} is outside the folders that steps may use. Give a path below ${this.work} without .., name its real folder in the host's ZASHIKI_STEP_DIRS, or use a job.`,
    );
  }
}
