import { type DynamicModule, Module } from '@nestjs/common';
import { Clock } from './clock.js';
import { Cluster } from './cluster.js';
import { Database } from './database/database.js';
import { HealthController } from './http/health.controller.js';
import { Log } from './log.js';
import { Secrets } from './secrets.js';
import { Settings } from './settings.js';
import { Shutdown } from './shutdown.js';

/** What exists before Nest starts and outlives it. */
export interface Platform {
  settings: Settings;
  log: Log;
  clock: Clock;
  database: Database;
  cluster: Cluster;
  secrets: Secrets;
  shutdown: Shutdown;
}

@Module({})
export class PlatformModule {
  static of(platform: Platform): DynamicModule {
    const providers = [
      { provide: Settings, useValue: platform.settings },
      { provide: Log, useValue: platform.log },
      { provide: Clock, useValue: platform.clock },
      { provide: Database, useValue: platform.database },
      { provide: Cluster, useValue: platform.cluster },
      { provide: Secrets, useValue: platform.secrets },
      { provide: Shutdown, useValue: platform.shutdown },
    ];
    return { module: PlatformModule, global: true, controllers: [HealthController], providers, exports: providers };
  }
}
