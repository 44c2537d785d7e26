@echo off
rem Installs labapp for this user. It needs no internet and no administrator's rights.
py -{python} -c "" >nul 2>nul
if %errorlevel% equ 0 goto launcher
python -c "" >nul 2>nul
if %errorlevel% equ 0 goto plain
echo Python was not found. Install 64-bit Python {python} from python.org, then run this again.
pause
exit /b 2

:launcher
py -{python} "%~dp0install.py" %*
goto end

:plain
python "%~dp0install.py" %*

:end
set status=%errorlevel%
pause
exit /b %status%
