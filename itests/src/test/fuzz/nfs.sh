# target: NfsTarget
# drivers: fs.nfs.NfsDriver
# covers: fs.nfs support.remote
# nfs-ganesha needs root.
mkdir -p data/folder
text 30 >data/small
head -c 6000 /dev/zero | tr '\0' '\377' >data/folder/large
ln -s small data/link
mkfifo data/fifo
cat >ganesha.server <<'END'
cat >"$2/conf" <<CONF
NFS_CORE_PARAM { Bind_addr = 127.0.0.1; NFS_Port = $1; Protocols = 4; Enable_NLM = false; Enable_RQUOTA = false; Enable_UDP = false; }
NFSV4 { Graceless = true; Only_Numeric_Owners = true; RecoveryRoot = "$2/state"; }
EXPORT { Export_Id = 1; Path = "$2/data"; Pseudo = /data; Access_Type = RW; Squash = No_Root_Squash; SecType = sys; FSAL { Name = VFS; } }
CONF
exec ganesha.nfsd -F -f "$2/conf" -L "$2/log" -p "$2/pid"
END
