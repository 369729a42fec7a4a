import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type Caller, CallerOf } from '../platform/http/caller.js';
import { ADMIN, Answers, API } from '../platform/http/route.js';
import {
  type ApplyOptions,
  applyQuerySchema,
  type ApplyResult,
  applyResultSchema,
  type Site,
  siteSchema,
} from './site.schema.js';
import { SiteService } from './site.service.js';

@ApiTags('site')
@Controller(`${API}/site`)
export class SiteController {
  constructor(private readonly site: SiteService) {}

  @Get()
  @Answers(ADMIN, 'The site without its secrets, in the form that POST takes')
  export(): Promise<Site> {
    return this.site.export();
  }

  @Post()
  @Answers(ADMIN, 'Create or update the listed records, all or nothing', applyResultSchema)
  apply(
    @Body({ schema: siteSchema }) site: Site,
    @Query({ schema: applyQuerySchema }) options: ApplyOptions,
    @CallerOf() caller: Caller,
  ): Promise<ApplyResult> {
    return this.site.apply(site, options, caller.actor);
  }
}
