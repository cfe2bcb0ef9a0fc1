# The baseline for the drain: request and ack until the queue is empty, and store nothing.
use strict;
use warnings;
use Net::EPP::Simple;
use Net::EPP::Frame::Command::Poll;

my ($port, $user, $password) = @ARGV;
my $epp = Net::EPP::Simple->new(
    host => '127.0.0.1', port => $port, user => $user, pass => $password,
    cert => 'client.crt', key => 'client.key', load_config => 0, reconnect => 0,
) or die $Net::EPP::Simple::Error;

while (my $queue = $epp->request(Net::EPP::Frame::Command::Poll::Req->new)->getElementsByLocalName('msgQ')->shift) {
    my $ack = Net::EPP::Frame::Command::Poll::Ack->new;
    $ack->setMsgID($queue->getAttribute('id'));
    $epp->request($ack);
}
$epp->logout;
