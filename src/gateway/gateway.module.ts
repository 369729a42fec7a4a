import { Module } from '@nestjs/common';
import { BatchModule } from '../batch/batch.module.js';
import { EntriesModule } from '../entries/entries.module.js';
import { ConvertedSizes } from './folders/converted-sizes.service.js';
import { Downloads } from './folders/downloads.service.js';
import { Folders } from './folders/folders.service.js';
import { ReceiveFolders } from './folders/receive-folders.service.js';
import { SendFolders } from './folders/send-folders.service.js';
import { Staging } from './folders/staging.service.js';
import { Gateway } from './gateway.service.js';

@Module({
  imports: [BatchModule, EntriesModule],
  providers: [Gateway, Folders, SendFolders, Staging, ReceiveFolders, Downloads, ConvertedSizes],
})
export class GatewayModule {}
