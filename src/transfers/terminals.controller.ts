import { Body, Controller, Get, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { terminalField } from '../formats/fields.schema.js';
import { TerminalsService } from '../directory/terminals.service.js';
import { type Caller, CallerOf } from '../platform/http/caller.js';
import { Answers, API, STAFF } from '../platform/http/route.js';
import { QueueViews } from '../queue/queue-views.service.js';
import { type TerminalView, terminalViewSchema } from '../queue/request.schema.js';
import {
  type TerminalTest,
  type TerminalTestResult,
  terminalTestResultSchema,
  terminalTestSchema,
} from './terminal-test.schema.js';
import { TerminalTestService } from './terminal-test.service.js';

const Id = (): ParameterDecorator => Param('id', { schema: terminalField });

@ApiTags('terminals')
@Controller(`${API}/terminals`)
export class TerminalsController {
  constructor(
    private readonly terminals: TerminalsService,
    private readonly tests: TerminalTestService,
    private readonly views: QueueViews,
  ) {}

  @Get()
  @Answers(STAFF, 'Every terminal with its status', terminalViewSchema.array())
  list(): Promise<TerminalView[]> {
    return this.views.terminals();
  }

  @Post(':id/test')
  @Answers(STAFF, 'Try each step of a transfer', terminalTestResultSchema)
  test(
    @Id() id: string,
    @Body({ schema: terminalTestSchema.default({}) }) test: TerminalTest,
  ): Promise<TerminalTestResult> {
    return this.tests.test(id, test);
  }

  @Post(':id/hold')
  @Answers(STAFF, 'Start no more transfers; a running one goes on', terminalViewSchema)
  hold(@Id() id: string, @CallerOf() caller: Caller): Promise<TerminalView> {
    return this.setHeld(id, true, caller);
  }

  @Post(':id/release')
  @Answers(STAFF, 'Start transfers again', terminalViewSchema)
  release(@Id() id: string, @CallerOf() caller: Caller): Promise<TerminalView> {
    return this.setHeld(id, false, caller);
  }

  private async setHeld(id: string, held: boolean, caller: Caller): Promise<TerminalView> {
    await this.terminals.setHeld(id, held, caller.actor);
    return (await this.views.terminals()).find((terminal) => terminal.id === id)!;
  }
}
