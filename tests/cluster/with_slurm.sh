#!/usr/bin/env bash
# Runs a command beside a real single-node Slurm, from Debian's packages. It needs root.
#
# The packages and their config go into overlays that only this script's processes see, and the daemons into private
# process and network namespaces. So a real cluster is never touched, and nothing is left, even after a kill.
set -euo pipefail

case "${SLURM_STAGE:-start}" in
start)
  [ "$(id -u)" = 0 ] || { echo "This needs root, to make namespaces: use sudo." >&2; exit 1; }
  SLURM_STAGE=install exec unshare --mount --pid --fork --kill-child --mount-proc "$0" "$@"
  ;;
install)
  mount -t tmpfs tmpfs /run/lock
  for folder in usr etc var; do
    layer=/run/lock/$folder
    mkdir -p "$layer/upper" "$layer/scratch"
    mount -t overlay overlay -o "lowerdir=/$folder,upperdir=$layer/upper,workdir=$layer/scratch" "/$folder"
  done
  printf '#!/bin/sh\nexit 101\n' >/usr/sbin/policy-rc.d # so that installing starts no service
  chmod +x /usr/sbin/policy-rc.d
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends slurm-wlm munge iproute2 >/dev/null
  SLURM_STAGE=serve exec unshare --net "$0" "$@"
  ;;
esac

ip link set lo up
ip address add 127.0.0.2/8 dev lo # Slurm resolves no name while 127.0.0.1 is the only address
home=/var/lib/private-slurm
mkdir -p $home/{state,spool}
host=$(hostname -s)
# Jobs look for it in the default place: Snakemake's plugin drops SLURM_CONF.
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=private
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$home/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
ReturnToService=2
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=$host Default=YES
PartitionName=other Nodes=$host
CONF
mungekey --create --keyfile $home/munge.key
munged --force --key-file $home/munge.key --socket $home/munge.socket --pid-file $home/munge.pid \
  --seed-file $home/munge.seed --log-file $home/munge.log 2>/dev/null
slurmctld
slurmd
for _ in {1..60}; do
  [ "$(sinfo --noheader --partition main --format %t)" = idle ] && break
  sleep 1
done
"$@"
