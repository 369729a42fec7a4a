import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { idField } from '../formats/fields.schema.js';
import { type Caller, CallerOf } from '../platform/http/caller.js';
import { Answers, API, EVERYONE, STAFF } from '../platform/http/route.js';
import {
  type AttributeChanges,
  attributeChangesSchema,
  type Attributes,
  attributesSchema,
} from './attributes.schema.js';
import { EntryAttributes } from './attributes.service.js';
import { EntryOverviews } from './entry-overview.service.js';
import { EntrySearches } from './entry-search.service.js';
import {
  type PagePreview,
  pageQuerySchema,
  type RecordsPreview,
  recordsPreviewSchema,
  recordsQuerySchema,
} from './preview.schema.js';
import { Previews } from './previews.service.js';
import {
  type EntryOverview,
  entryOverviewSchema,
  type EntryRow,
  entryRowSchema,
  type EntrySearch,
  entrySearchSchema,
  type Page,
  pageOf,
} from './search.schema.js';

const Id = (): ParameterDecorator => Param('id', { schema: idField });

@ApiTags('entries')
@Controller(API)
export class ConsoleEntriesController {
  constructor(
    private readonly searches: EntrySearches,
    private readonly overviews: EntryOverviews,
    private readonly attributes: EntryAttributes,
    private readonly previews: Previews,
  ) {}

  @Get('search/entries')
  @Answers(EVERYONE, 'One page of matching entries, newest first', pageOf(entryRowSchema))
  search(
    @Query({ schema: entrySearchSchema }) filter: EntrySearch,
    @CallerOf() caller: Caller,
  ): Promise<Page<EntryRow>> {
    return this.searches.search(filter, caller.principal);
  }

  @Get('entries/:id/overview')
  @Answers(EVERYONE, 'An entry with its names and requests', entryOverviewSchema)
  overview(@Id() id: string, @CallerOf() caller: Caller): Promise<EntryOverview> {
    return this.overviews.read(id, caller.principal);
  }

  @Get('entries/:id/records')
  @Answers(EVERYONE, 'Some records of an entry, as text', recordsPreviewSchema)
  records(
    @Id() id: string,
    @Query({ schema: recordsQuerySchema }) { from }: { from: number },
    @CallerOf() caller: Caller,
  ): Promise<RecordsPreview> {
    return this.previews.records(id, from, caller);
  }

  @Get('entries/:id/pages')
  @Answers(EVERYONE, 'One page of a report, as the page model')
  page(
    @Id() id: string,
    @Query({ schema: pageQuerySchema }) { page }: { page: number },
    @CallerOf() caller: Caller,
  ): Promise<PagePreview> {
    return this.previews.page(id, page, caller);
  }

  @Post('entries/:id/attributes')
  @Answers(STAFF, 'Change the named attributes of a pending or done entry', attributesSchema)
  change(
    @Id() id: string,
    @Body({ schema: attributeChangesSchema }) changes: AttributeChanges,
    @CallerOf() caller: Caller,
  ): Promise<Attributes> {
    return this.attributes.change(id, changes, caller);
  }

  @Post('entries/:id/dismiss')
  @Answers(EVERYONE, 'Make a pending entry done without an output', entryOverviewSchema)
  dismiss(@Id() id: string, @CallerOf() caller: Caller): Promise<EntryOverview> {
    return this.overviews.dismiss(id, caller);
  }
}
