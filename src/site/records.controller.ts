import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { type Caller, CallerOf } from '../platform/http/caller.js';
import { ADMIN, Answers, API } from '../platform/http/route.js';
import { RecordEditor } from './record-editor.service.js';
import { RecordReader } from './record-reader.service.js';
import {
  type CatalogMatch,
  catalogMatchSchema,
  type CatalogTrial,
  catalogTrialSchema,
  type Fields,
  newRecordSchema,
  type OrderChange,
  orderChangeSchema,
  type OrderQuery,
  orderQuerySchema,
  type OrderView,
  orderViewSchema,
  type RecordChange,
  recordChangeSchema,
  recordKeySchema,
  type RecordPage,
  recordPageSchema,
  type RecordQuery,
  recordQuerySchema,
  type RecordVersion,
  recordVersionSchema,
  type RecordView,
  recordViewSchema,
  sectionField,
  type Use,
  useSchema,
} from './record.schema.js';
import { siteSchema } from './site.schema.js';
import { TerminalOrder } from './terminal-order.service.js';

const Section = (): ParameterDecorator => Param('section', { schema: sectionField });

/** A key may hold slashes and be long, so it is never a part of the path. */
@ApiTags('site')
@Controller(`${API}/site`)
export class RecordsController {
  constructor(
    private readonly reader: RecordReader,
    private readonly editor: RecordEditor,
    private readonly order: TerminalOrder,
  ) {}

  @Get('schema')
  @Answers(ADMIN, 'The JSON Schema of the site, from which the UI draws its forms')
  schema(): object {
    return z.toJSONSchema(siteSchema, { io: 'input' });
  }

  @Get('catalog-match')
  @Answers(ADMIN, 'The catalog row that a transfer would use', catalogMatchSchema)
  matchCatalog(@Query({ schema: catalogTrialSchema }) trial: CatalogTrial): Promise<CatalogMatch> {
    return this.reader.matchCatalog(trial);
  }

  @Get('terminal-order')
  @Answers(ADMIN, "A subscriber's terminals, in the order that AUTOnn counts", orderViewSchema)
  readOrder(@Query({ schema: orderQuerySchema }) query: OrderQuery): Promise<OrderView> {
    return this.order.read(query);
  }

  @Put('terminal-order')
  @Answers(ADMIN, "Reorder a subscriber's terminals, unless they have changed since they were read", orderViewSchema)
  changeOrder(
    @Query({ schema: orderQuerySchema }) query: OrderQuery,
    @Body({ schema: orderChangeSchema }) change: OrderChange,
    @CallerOf() caller: Caller,
  ): Promise<OrderView> {
    return this.order.change(query, change, caller.actor);
  }

  @Get('sections/:section')
  @Answers(ADMIN, "One page of a section's records", recordPageSchema)
  list(@Section() section: string, @Query({ schema: recordQuerySchema }) query: RecordQuery): Promise<RecordPage> {
    return this.reader.list(section, query);
  }

  @Post('sections/:section')
  @Answers(ADMIN, 'Create a record whose key is free', recordViewSchema)
  create(
    @Section() section: string,
    @Body({ schema: newRecordSchema }) { record }: { record: Fields },
    @CallerOf() caller: Caller,
  ): Promise<RecordView> {
    return this.editor.create(section, record, caller.actor);
  }

  @Get('sections/:section/record')
  @Answers(ADMIN, 'A record and its version', recordViewSchema)
  read(@Section() section: string, @Query({ schema: recordKeySchema }) { key }: { key: string }): Promise<RecordView> {
    return this.reader.read(section, key);
  }

  @Put('sections/:section/record')
  @Answers(ADMIN, 'Replace a record, unless it has changed since it was read', recordViewSchema)
  change(
    @Section() section: string,
    @Body({ schema: recordChangeSchema }) change: RecordChange,
    @CallerOf() caller: Caller,
  ): Promise<RecordView> {
    return this.editor.change(section, change, caller.actor);
  }

  @Delete('sections/:section/record')
  @Answers(ADMIN, 'Delete a record, unless it is in use or has changed since it was read', recordViewSchema)
  remove(
    @Section() section: string,
    @Query({ schema: recordVersionSchema }) which: RecordVersion,
    @CallerOf() caller: Caller,
  ): Promise<RecordView> {
    return this.editor.remove(section, which, caller.actor);
  }

  @Get('sections/:section/uses')
  @Answers(ADMIN, 'What uses a record, and so keeps it from being deleted', useSchema.array())
  uses(@Section() section: string, @Query({ schema: recordKeySchema }) { key }: { key: string }): Promise<Use[]> {
    return this.reader.uses(section, key);
  }
}
