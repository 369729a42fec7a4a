import { Module } from '@nestjs/common';
import { DirectoryModule } from '../directory/directory.module.js';
import { EntriesModule } from '../entries/entries.module.js';
import { SiteController } from './site.controller.js';
import { SiteService } from './site.service.js';

@Module({ imports: [DirectoryModule, EntriesModule], controllers: [SiteController], providers: [SiteService] })
export class SiteModule {}
