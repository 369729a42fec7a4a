import { Module } from '@nestjs/common';
import { DirectoryModule } from '../directory/directory.module.js';
import { EntriesModule } from '../entries/entries.module.js';
import { QueueModule } from '../queue/queue.module.js';
import { AgentDoor } from './agent/agent-door.service.js';
import { AgentLinks } from './agent/agent-links.service.js';
import { VolumeCollection } from './agent/volume-collection.service.js';
import { VolumeStore } from './agent/volume-store.service.js';
import { CollectionService } from './collection.service.js';
import { Connections } from './connections.service.js';
import { DeliveryService } from './delivery.service.js';
import { Dispatcher } from './dispatcher.service.js';
import { EntryContent } from './entry-content.service.js';
import { FollowerDelivery } from './followers/follower-delivery.service.js';
import { PrintService } from './print/print.service.js';
import { Runner } from './runner.service.js';
import { TerminalTestService } from './terminal-test.service.js';
import { TerminalsController } from './terminals.controller.js';

@Module({
  imports: [DirectoryModule, EntriesModule, QueueModule],
  controllers: [TerminalsController],
  providers: [
    ...[Connections, DeliveryService, CollectionService, PrintService, Runner, Dispatcher, TerminalTestService],
    ...[AgentDoor, AgentLinks, VolumeCollection, VolumeStore, EntryContent, FollowerDelivery],
  ],
})
export class TransfersModule {}
