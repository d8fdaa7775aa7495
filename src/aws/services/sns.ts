import {
  CreateTopicCommand,
  GetTopicAttributesCommand,
  ListTopicsCommand,
  SNSClient,
  SubscribeCommand,
} from '@aws-sdk/client-sns';

export const sdk = {
  Client: SNSClient,
  commands: {
    ListTopics: ListTopicsCommand,
    GetTopicAttributes: GetTopicAttributesCommand,
    CreateTopic: CreateTopicCommand,
    Subscribe: SubscribeCommand,
  },
};
