import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { idField } from '../formats/fields.schema.js';
import { type Caller, CallerOf } from '../platform/http/caller.js';
import { ADMIN, Answers, API, EVERYONE } from '../platform/http/route.js';
import { EntryRecords } from './entry-records.service.js';
import {
  type EntryDetail,
  entryDetailSchema,
  type EntryQuery,
  entryQuerySchema,
  type EntryView,
  entryViewSchema,
  type Mark,
  markSchema,
} from './entry.schema.js';

@ApiTags('entries')
@Controller(`${API}/entries`)
export class EntriesController {
  constructor(private readonly records: EntryRecords) {}

  @Get()
  @Answers(EVERYONE, 'One page of entries, oldest first', entryViewSchema.array())
  list(@Query({ schema: entryQuerySchema }) query: EntryQuery, @CallerOf() caller: Caller): Promise<EntryView[]> {
    return this.records.list(query, caller.principal);
  }

  @Get(':id')
  @Answers(EVERYONE, 'An entry and its history', entryDetailSchema)
  detail(@Param('id', { schema: idField }) id: string, @CallerOf() caller: Caller): Promise<EntryDetail> {
    return this.records.detail(id, caller.principal);
  }

  @Post(':id/state')
  @Answers(ADMIN, "Correct an entry's state", entryViewSchema)
  mark(
    @Param('id', { schema: idField }) id: string,
    @Body({ schema: markSchema }) mark: Mark,
    @CallerOf() caller: Caller,
  ): Promise<EntryView> {
    return this.records.mark(id, mark, caller.actor);
  }
}
