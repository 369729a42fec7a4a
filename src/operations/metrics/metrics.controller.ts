import { Controller, Get, Header } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Answers, STAFF } from '../../platform/http/route.js';
import { Metrics } from './metrics.service.js';

@ApiTags('host')
@Controller('metrics')
export class MetricsController {
  constructor(private readonly metrics: Metrics) {}

  @Get()
  @Header('content-type', 'text/plain; version=0.0.4; charset=utf-8')
  @Answers(STAFF, "Queues, transfers and disks, in Prometheus's text format")
  read(): Promise<string> {
    return this.metrics.render();
  }
}
