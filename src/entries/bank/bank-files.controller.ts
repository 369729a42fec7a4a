import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { idField } from '../../formats/fields.schema.js';
import { type Caller, CallerOf } from '../../platform/http/caller.js';
import { Answers, API, STAFF } from '../../platform/http/route.js';
import {
  type BankFileDetail,
  bankFileDetailSchema,
  type BankFileQuery,
  bankFileQuerySchema,
  type BankFileView,
  bankFileViewSchema,
  type BankRows,
  type BankRowsQuery,
  bankRowsQuerySchema,
  bankRowsSchema,
  type Decision,
  decisionSchema,
} from './bank-file.schema.js';
import { BankReview } from './bank-review.service.js';

@ApiTags('bank files')
@Controller(`${API}/bank-files`)
export class BankFilesController {
  constructor(private readonly review: BankReview) {}

  @Get()
  @Answers(STAFF, 'One page of the bank files that have arrived, newest first', bankFileViewSchema.array())
  list(@Query({ schema: bankFileQuerySchema }) query: BankFileQuery): Promise<BankFileView[]> {
    return this.review.list(query);
  }

  @Get(':id')
  @Answers(STAFF, "A bank file's subfiles and problems", bankFileDetailSchema)
  detail(@Param('id', { schema: idField }) id: string): Promise<BankFileDetail> {
    return this.review.detail(id);
  }

  @Get(':id/rows')
  @Answers(STAFF, "One page of a bank file's data records", bankRowsSchema)
  rows(
    @Param('id', { schema: idField }) id: string,
    @Query({ schema: bankRowsQuerySchema }) query: BankRowsQuery,
    @CallerOf() caller: Caller,
  ): Promise<BankRows> {
    return this.review.rows(id, query, caller);
  }

  @Post(':id/confirm')
  @Answers(STAFF, 'Make a held entry pending', bankFileViewSchema)
  confirm(
    @Param('id', { schema: idField }) id: string,
    @Body({ schema: decisionSchema }) decision: Decision,
    @CallerOf() caller: Caller,
  ): Promise<BankFileView> {
    return this.review.decide(id, 'confirmed', decision, caller.actor);
  }

  @Post(':id/reject')
  @Answers(STAFF, 'Erase a held entry', bankFileViewSchema)
  reject(
    @Param('id', { schema: idField }) id: string,
    @Body({ schema: decisionSchema }) decision: Decision,
    @CallerOf() caller: Caller,
  ): Promise<BankFileView> {
    return this.review.decide(id, 'rejected', decision, caller.actor);
  }
}
