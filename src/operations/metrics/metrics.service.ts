import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Registry } from 'prom-client';
import { Clock } from '../../platform/clock.js';
import { Cluster } from '../../platform/cluster.js';
import { Database } from '../../platform/database/database.js';
import { type Disk, DiskSpace } from '../../platform/disk-space.js';
import { Settings } from '../../platform/settings.js';
import { version } from '../../platform/version.js';
import { type Reading, readSiteGauges } from './site-gauges.js';
import { Tallies } from './tallies.js';

@Injectable()
export class Metrics implements OnModuleDestroy {
  private readonly tallies = new Tallies();
  private process?: Registry;

  constructor(
    private readonly database: Database,
    private readonly cluster: Cluster,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  onModuleDestroy(): void {
    this.tallies.stop();
  }

  /** In Prometheus's text format. */
  async render(): Promise<string> {
    const client = await import('prom-client');
    if (!this.process) client.collectDefaultMetrics({ register: (this.process = new client.Registry()) });
    const registry = new client.Registry();
    for (const { name, help, samples } of await this.read()) {
      if (samples.length === 0) continue;
      const labelNames = Object.keys(samples[0]!.labels ?? {});
      const Kind = name.endsWith('_total') ? client.Counter : client.Gauge;
      const metric = new Kind({ name: `zashiki_${name}`, help, labelNames, registers: [registry] });
      for (const { labels = {}, value } of samples) metric.inc(labels, value);
    }
    return client.Registry.merge([registry, this.process]).metrics();
  }

  private async read(): Promise<Reading[]> {
    const disks = await new DiskSpace(this.settings).disks();
    const ofDisks = (name: string, help: string, field: Exclude<keyof Disk, 'name'>): Reading => ({
      name,
      help,
      samples: disks.map((disk) => ({ labels: { disk: disk.name }, value: Number(disk[field]) })),
    });
    const site = await this.database.transaction(async (tx) => [
      ...(await readSiteGauges(tx, this.clock.now())),
      {
        name: 'nodes',
        help: 'Nodes that serve the site.',
        samples: [{ value: (await this.cluster.living(tx)).length }],
      },
    ]);
    return [
      { name: 'build_info', help: 'The version.', samples: [{ labels: { version: version() }, value: 1 }] },
      ...site,
      ...this.tallies.read(),
      ofDisks('disk_free_bytes', 'Free space.', 'freeBytes'),
      ofDisks('disk_size_bytes', 'The size of the file system.', 'totalBytes'),
      ofDisks('disk_reserve_bytes', 'New input is refused when less than this is free.', 'reserveBytes'),
    ];
  }
}
