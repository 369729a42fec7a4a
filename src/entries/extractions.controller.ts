import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Body, Controller, Delete, Get, Param, Post, Res } from '@nestjs/common';
import { ApiProduces, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { type Caller, CallerOf } from '../platform/http/caller.js';
import { Answers, API, EVERYONE } from '../platform/http/route.js';
import {
  type ExtractCommand,
  extractCommandSchema,
  type ExtractionView,
  extractionViewSchema,
} from './extraction.schema.js';
import { ExtractionsService } from './extractions.service.js';

@ApiTags('extractions')
@Controller(`${API}/extractions`)
export class ExtractionsController {
  constructor(private readonly extractions: ExtractionsService) {}

  @Post()
  @Answers(EVERYONE, 'Take entries for extraction (fget)', extractionViewSchema)
  begin(
    @Body({ schema: extractCommandSchema }) command: ExtractCommand,
    @CallerOf() caller: Caller,
  ): Promise<ExtractionView> {
    return this.extractions.begin(command, caller);
  }

  @Get(':id/content')
  @ApiProduces('application/octet-stream')
  @Answers(EVERYONE, 'The converted entries. A reply that breaks off has failed; renew tells why.')
  async content(@Param('id') id: string, @CallerOf() caller: Caller, @Res() reply: FastifyReply): Promise<void> {
    const chunks = await this.extractions.read(id, caller);
    const response = reply.hijack().raw.writeHead(200, { 'content-type': 'application/octet-stream' });
    response.flushHeaders();
    // The service has recorded any failure, and the caller sees the reply break off.
    await pipeline(Readable.from(chunks, { objectMode: false }), response).catch(() => undefined);
  }

  @Post(':id/renew')
  @Answers(EVERYONE, 'Renew the lease, and tell the state', extractionViewSchema)
  renew(@Param('id') id: string, @CallerOf() caller: Caller): Promise<ExtractionView> {
    return this.extractions.renew(id, caller);
  }

  @Post(':id/complete')
  @Answers(EVERYONE, 'The content is safely written: mark the entries', extractionViewSchema)
  complete(@Param('id') id: string, @CallerOf() caller: Caller): Promise<ExtractionView> {
    return this.extractions.complete(id, caller);
  }

  @Delete(':id')
  @Answers(EVERYONE, 'Give the entries back unchanged', extractionViewSchema)
  abandon(@Param('id') id: string, @CallerOf() caller: Caller): Promise<ExtractionView> {
    return this.extractions.abandon(id, caller);
  }
}
