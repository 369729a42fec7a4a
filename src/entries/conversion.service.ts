import { Injectable, type OnModuleInit } from '@nestjs/common';
import { loadSiteTables, type SiteTables } from '../formats/text/site-tables.js';
import { Settings } from '../platform/settings.js';
import { checkChain, type PipelineJob, type PluginChain, runPipeline } from '../plugins/run-pipeline.js';

/** This home's code tables and plugins. */
@Injectable()
export class Conversion implements OnModuleInit {
  /** Read once at start, so that a transfer which is resumed converts as it began. */
  tables!: SiteTables;

  constructor(private readonly settings: Settings) {}

  async onModuleInit(): Promise<void> {
    this.tables = await loadSiteTables(this.settings.home.path('codes'));
  }

  check(chain: PluginChain): Promise<void> {
    return checkChain(chain, this.settings.home.path('plugins'));
  }

  run(job: Omit<PipelineJob, 'pluginFolder' | 'tables'>): ReturnType<typeof runPipeline> {
    return runPipeline({ ...job, pluginFolder: this.settings.home.path('plugins'), tables: this.tables });
  }
}
