import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type CommandResult, commandResultSchema } from '../batch/command.schema.js';
import { type Caller, CallerOf } from '../platform/http/caller.js';
import { Answers, API, TERMINAL } from '../platform/http/route.js';
import { OperatorService } from '../queue/operator.service.js';
import { type Resume, resumeSchema } from '../queue/printing/print.schema.js';
import { type Confirmation, confirmSchema, requestIdField } from '../queue/request.schema.js';
import {
  type Desk,
  deskSchema,
  type OwnMenu,
  ownMenuSchema,
  type OwnPrint,
  type OwnPrinter,
  ownPrinterSchema,
  ownPrintSchema,
  type OwnRequests,
  ownRequestsSchema,
  printedSchema,
  type UploadForm,
  uploadFormSchema,
  type UploadQuery,
  uploadQuerySchema,
} from './desk.schema.js';
import { DeskService } from './desk.service.js';
import { OwnDevices } from './own-devices.service.js';
import { type Page, pageOf, type RequestRow, requestRowSchema } from './search.schema.js';

const Id = (): ParameterDecorator => Param('id', { schema: requestIdField });

/** What a terminal's operator works with. */
@ApiTags('terminals')
@Controller(`${API}/me`)
export class DeskController {
  constructor(
    private readonly desk: DeskService,
    private readonly devices: OwnDevices,
    private readonly operator: OperatorService,
  ) {}

  @Get('desk')
  @Answers(TERMINAL, 'What is pending for the terminal, and what it can upload', deskSchema)
  read(@CallerOf() { principal }: Caller): Promise<Desk> {
    return this.desk.read(principal);
  }

  @Get('upload-form')
  @Answers(TERMINAL, "The catalog's parameters for an upload, and which it locks", uploadFormSchema)
  uploadForm(
    @Query({ schema: uploadQuerySchema }) query: UploadQuery,
    @CallerOf() { principal }: Caller,
  ): Promise<UploadForm> {
    return this.desk.uploadForm(query, principal);
  }

  @Get('menu')
  @Answers(TERMINAL, "The terminal's menu of transfers", ownMenuSchema)
  menu(@CallerOf() { principal }: Caller): Promise<OwnMenu> {
    return this.desk.menu(principal);
  }

  @Get('printers')
  @Answers(TERMINAL, 'The printers that the terminal controls', ownPrinterSchema.array())
  printers(@CallerOf() { principal }: Caller): Promise<OwnPrinter[]> {
    return this.devices.printers(principal);
  }

  @Post('print')
  @Answers(TERMINAL, 'Print a report on one of those printers', commandResultSchema)
  print(@Body({ schema: ownPrintSchema }) order: OwnPrint, @CallerOf() caller: Caller): Promise<CommandResult> {
    return this.devices.print(order, caller);
  }

  @Get('requests')
  @Answers(TERMINAL, 'The open requests at the terminal and its printers, newest first', pageOf(requestRowSchema))
  requests(
    @Query({ schema: ownRequestsSchema }) filter: OwnRequests,
    @CallerOf() { principal }: Caller,
  ): Promise<Page<RequestRow>> {
    return this.devices.list(filter, principal);
  }

  @Post('requests/:id/confirm')
  @Answers(TERMINAL, 'Confirm the paper or the medium', requestRowSchema)
  confirm(
    @Id() id: number,
    @Body({ schema: confirmSchema.default({}) }) { last }: Confirmation,
    @CallerOf() { principal, actor }: Caller,
  ): Promise<RequestRow> {
    return this.devices.answer(id, principal, () => this.operator.confirm(id, actor, last));
  }

  @Post('requests/:id/test-print')
  @Answers(TERMINAL, 'Print a test page, and wait again', requestRowSchema)
  testPrint(@Id() id: number, @CallerOf() { principal, actor }: Caller): Promise<RequestRow> {
    return this.devices.answer(id, principal, () => this.operator.testPrint(id, actor));
  }

  @Post('requests/:id/resume')
  @Answers(TERMINAL, 'Go on printing after a failure', requestRowSchema)
  resume(
    @Id() id: number,
    @Body({ schema: resumeSchema.default({}) }) from: Resume,
    @CallerOf() { principal, actor }: Caller,
  ): Promise<RequestRow> {
    return this.devices.answer(id, principal, () => this.operator.resume(id, from, actor));
  }

  @Post('requests/:id/resolve')
  @Answers(TERMINAL, 'Say that every page of a broken print of its own is on paper', requestRowSchema)
  resolve(
    @Id() id: number,
    @Body({ schema: printedSchema }) { as }: { as: 'done' },
    @CallerOf() { principal, actor }: Caller,
  ): Promise<RequestRow> {
    return this.devices.end(id, principal, () => this.operator.resolve(id, as, actor));
  }

  @Post('requests/:id/cancel')
  @Answers(TERMINAL, 'Cancel a print of its own', requestRowSchema)
  cancel(@Id() id: number, @CallerOf() { principal, actor }: Caller): Promise<RequestRow> {
    return this.devices.end(id, principal, () => this.operator.cancel(id, actor));
  }
}
