import { Body, Controller, Get, Param, Post, Req } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiHeader, ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { type PurgeCommand, purgeCommandSchema } from '../entries/entry.schema.js';
import { PurgeService } from '../entries/purge.service.js';
import { type Caller, CallerOf } from '../platform/http/caller.js';
import { Answers, API, EVERYONE, STAFF } from '../platform/http/route.js';
import {
  type CollectCommand,
  collectCommandSchema,
  type CommandResult,
  commandResultSchema,
  type DeliverCommand,
  deliverCommandSchema,
  type DeliverEachCommand,
  deliverEachCommandSchema,
  storeCommandSchema,
} from './command.schema.js';
import { Receipts } from './receipts.service.js';
import { RequestCommands } from './request-commands.service.js';
import { StoreService } from './store.service.js';
import { readUpload } from './read-form.js';
import { UploadService } from './upload.service.js';

const storeForm = z.toJSONSchema(z.object({ command: storeCommandSchema, file: z.file() }), {
  io: 'input',
  target: 'openapi-3.0',
});

@ApiTags('commands')
@ApiHeader({
  name: 'Idempotency-Key',
  required: false,
  description: 'A command that comes again with the same key takes effect once',
})
@Controller(`${API}/commands`)
export class CommandsController {
  constructor(
    private readonly stores: StoreService,
    private readonly uploads: UploadService,
    private readonly requests: RequestCommands,
    private readonly purges: PurgeService,
    private readonly receipts: Receipts,
  ) {}

  @Post('store')
  @ApiConsumes('multipart/form-data')
  @ApiBody({ schema: storeForm as object })
  @Answers(EVERYONE, 'Store a file (fset) or a report (lset)', commandResultSchema)
  async store(@Req() request: FastifyRequest, @CallerOf() caller: Caller): Promise<CommandResult> {
    try {
      const { command, data } = await readUpload(request);
      const work = caller.principal.terminal
        ? this.uploads.upload(command, data, caller)
        : this.stores.store(command, data, caller);
      return await this.receipts.track(caller, work);
    } finally {
      // A caller that is still sending can read our refusal only if we go on reading.
      request.raw.unpipe().resume();
    }
  }

  @Post('deliver')
  @Answers(STAFF, 'Deliver the matching entries as one file (send)', commandResultSchema)
  deliver(
    @Body({ schema: deliverCommandSchema }) command: DeliverCommand,
    @CallerOf() caller: Caller,
  ): Promise<CommandResult> {
    return this.requests.deliver(command, caller);
  }

  @Post('collect')
  @Answers(STAFF, 'Collect from a terminal (recv)', commandResultSchema)
  collect(
    @Body({ schema: collectCommandSchema }) command: CollectCommand,
    @CallerOf() caller: Caller,
  ): Promise<CommandResult> {
    return this.requests.collect(command, caller);
  }

  @Post('deliver-each')
  @Answers(STAFF, 'Deliver each matching entry as a file of its own (outreq)', commandResultSchema)
  deliverEach(
    @Body({ schema: deliverEachCommandSchema }) command: DeliverEachCommand,
    @CallerOf() caller: Caller,
  ): Promise<CommandResult> {
    return this.requests.deliverEach(command, caller);
  }

  @Post('purge')
  @Answers(STAFF, 'Purge entries (fdel)', commandResultSchema)
  async purge(
    @Body({ schema: purgeCommandSchema }) command: PurgeCommand,
    @CallerOf() caller: Caller,
  ): Promise<CommandResult> {
    return { status: 'DONE', requests: [], messages: [], ...(await this.purges.purge(command, caller.actor)) };
  }

  @Get(':id')
  @Answers(EVERYONE, 'The answer to an earlier command, by its Idempotency-Key', commandResultSchema)
  receipt(@Param('id') commandId: string, @CallerOf() caller: Caller): Promise<CommandResult> {
    return this.receipts.find({ ...caller, commandId });
  }
}
