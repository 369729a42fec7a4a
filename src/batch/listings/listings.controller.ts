import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Answers, API, STAFF } from '../../platform/http/route.js';
import {
  type EntryListing,
  type EntryListingQuery,
  entryListingQuerySchema,
  entryListingSchema,
  type SubscriberListingQuery,
  subscriberListingQuerySchema,
  type SubscriberRow,
  subscriberRowSchema,
  type TerminalListingQuery,
  terminalListingQuerySchema,
  type TerminalRow,
  terminalRowSchema,
} from './listing.schema.js';
import { Listings } from './listings.service.js';

@ApiTags('listings')
@Controller(`${API}/listings`)
export class ListingsController {
  constructor(private readonly listings: Listings) {}

  @Get('subscribers')
  @Answers(STAFF, 'Subscribers with their terminals and printers (list TYPE=KS)', subscriberRowSchema.array())
  subscribers(
    @Query({ schema: subscriberListingQuerySchema }) query: SubscriberListingQuery,
  ): Promise<SubscriberRow[]> {
    return this.listings.subscribers(query);
  }

  @Get('entries')
  @Answers(STAFF, 'One page of entries, by file ID or destination (list TYPE=FM, FM1)', entryListingSchema)
  entries(@Query({ schema: entryListingQuerySchema }) query: EntryListingQuery): Promise<EntryListing> {
    return this.listings.entries(query);
  }

  @Get('terminals')
  @Answers(STAFF, 'File terminals with the printers that they control (list TYPE=WS)', terminalRowSchema.array())
  terminals(@Query({ schema: terminalListingQuerySchema }) query: TerminalListingQuery): Promise<TerminalRow[]> {
    return this.listings.terminals(query);
  }
}
