@echo off
rem Starts Platter on Windows. JAVA_HOME chooses the JVM, and PLATTER_OPTS adds options to it.
rem No value is expanded between parentheses or outside quotes, where a path's own characters would be read as syntax.
setlocal EnableExtensions DisableDelayedExpansion

for %%F in ("%~dp0..") do set "_home=%%~fF"

set "_java="
for %%F in (java.exe) do set "_java=%%~$PATH:F"
if not defined JAVA_HOME goto chosen
set "_java=%JAVA_HOME:"=%\bin\java.exe"
:chosen
if defined _java if exist "%_java%" goto found
>&2 echo platter: needs Java 17 or later, and found no java.exe: see JAVA_HOME and PATH
exit /b 1
:found

rem An archive of loaded classes halves the start-up. It fits one JVM and one installation. If it cannot be made, an
rem empty file stands for it, so that the attempt is not repeated.
set "_cache=%LOCALAPPDATA%\platter"
if defined PLATTER_CACHE set "_cache=%PLATTER_CACHE%"
for %%F in ("%_java%") do set "_key=%_home%-%%~zF-%%~tF"
for %%F in ("%_home%\bundles\index") do set "_key=%_key%-%%~zF-%%~tF"
set "_key=%_key::=%"
set "_key=%_key:/=%"
set "_key=%_key:\=-%"
set "_archive=%_cache%\classes-%_key: =%.jsa"
if exist "%_archive%" goto cached
mkdir "%_cache%" >nul 2>&1
copy /y nul "%_archive%" >nul 2>&1
if not exist "%_archive%" goto cached
set "_new=%_archive%.%RANDOM%"
"%_java%" "@%_home%\bin\jvm.args" "-Dplatter.home=%_home%\." -cp "%_home%\lib\*" -XX:TieredStopAtLevel=1 ^
  "-XX:ArchiveClassesAtExit=%_new%" org.platterfs.launcher.Rehearsal <nul >nul 2>&1
if not errorlevel 1 move /y "%_new%" "%_archive%" >nul 2>&1
if exist "%_new%" del /f "%_new%" >nul 2>&1
:cached
set "_share=-Xshare:auto"
for %%F in ("%_archive%") do if not "%%~zF"=="" if not "%%~zF"=="0" set "_share=-XX:SharedArchiveFile=%%~F"

rem The optimising compiler costs a short command more than it gives.
set "_tier=4"
for %%C in (ls stat df lsblk map drivers mkdir touch ln mkdisk --help --version) do if "%~1"=="%%C" set "_tier=1"
set "_compilers=2"
if "%_tier%"=="1" set "_compilers=1"

rem A batch file cannot tell which of its streams are terminals, so the launcher asks the JDK's own console.
"%_java%" "@%_home%\bin\jvm.args" "-Dplatter.home=%_home%\." -cp "%_home%\lib\*" "%_share%" -XX:TieredStopAtLevel=%_tier% ^
  -XX:CICompilerCount=%_compilers% "-XX:CompilerDirectivesFile=%_home%\bin\compiler.json" ^
  -Dplatter.terminals=console -Djdk.console=java.base %PLATTER_OPTS% org.platterfs.launcher.Main %*
exit /b %ERRORLEVEL%
