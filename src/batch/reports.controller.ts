import { Body, Controller, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { idField } from '../formats/fields.schema.js';
import { type Caller, CallerOf } from '../platform/http/caller.js';
import { Answers, API, STAFF } from '../platform/http/route.js';
import { type PrintOptions, printOptionsSchema } from '../queue/printing/print.schema.js';
import { type CommandResult, commandResultSchema } from './command.schema.js';
import { RequestCommands } from './request-commands.service.js';

@ApiTags('reports')
@Controller(API)
export class ReportsController {
  constructor(private readonly requests: RequestCommands) {}

  @Post('entries/:id/print')
  @Answers(STAFF, 'Print a report or some of its pages, also again', commandResultSchema)
  print(
    @Param('id', { schema: idField }) id: string,
    @Body({ schema: printOptionsSchema.default({}) }) options: PrintOptions,
    @CallerOf() caller: Caller,
  ): Promise<CommandResult> {
    return this.requests.printEntry(id, options, caller);
  }
}
