import { type DynamicModule, Module } from '@nestjs/common';
import { authEntities } from './auth/auth.entity.js';
import { AuthModule } from './auth/auth.module.js';
import { automationEntities } from './automation/automation.entity.js';
import { AutomationModule } from './automation/automation.module.js';
import { BatchModule } from './batch/batch.module.js';
import { Receipt } from './batch/receipt.entity.js';
import { ConsoleModule } from './console/console.module.js';
import { directoryEntities } from './directory/directory.entity.js';
import { SiteRecord } from './directory/site-record.entity.js';
import { bankEntities } from './entries/bank/bank-file.entity.js';
import { entryEntities } from './entries/entry.entity.js';
import { GatewayModule } from './gateway/gateway.module.js';
import { operationsEntities } from './operations/operations.entity.js';
import { OperationsModule } from './operations/operations.module.js';
import { type Platform, PlatformModule } from './platform/platform.module.js';
import { queueEntities } from './queue/request.entity.js';
import { SiteModule } from './site/site.module.js';
import { CollectedSource } from './transfers/collected-source.entity.js';
import { TransfersModule } from './transfers/transfers.module.js';

export const entities = [
  ...authEntities,
  ...directoryEntities,
  ...entryEntities,
  ...queueEntities,
  CollectedSource,
  Receipt,
  ...bankEntities,
  ...automationEntities,
  ...operationsEntities,
  SiteRecord,
];

@Module({})
export class AppModule {
  static of(platform: Platform): DynamicModule {
    return {
      module: AppModule,
      imports: [
        PlatformModule.of(platform),
        AuthModule,
        SiteModule,
        BatchModule,
        TransfersModule,
        GatewayModule,
        AutomationModule,
        OperationsModule,
        ConsoleModule,
      ],
    };
  }
}
